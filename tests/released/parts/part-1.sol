c status optimal
c lower-bound 4
4
3
5
8
9

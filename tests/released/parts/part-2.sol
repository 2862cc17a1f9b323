c status optimal
c lower-bound 5
5
4
5
6
8
10

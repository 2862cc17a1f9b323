c status optimal
c lower-bound 9
9
3
5
8
9
13
14
15
17
19

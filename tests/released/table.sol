c status optimal
c lower-bound 2
c test 1 colour
c test 5 diet
2
1
5

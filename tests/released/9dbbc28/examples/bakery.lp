\ Problem name: bakery
\ How many trays of each kind should a bakery make in a day?
Maximize
 profit: 18 bread + 30 croissants + 42 cakes
Subject To
 flour:  6 bread + 3 croissants + 2 cakes <= 240
 butter:           2 croissants + 3 cakes <= 72
 oven:   0.5 bread + 0.25 croissants + cakes <= 26
 orders: bread >= 10
Bounds
 cakes <= 12
End

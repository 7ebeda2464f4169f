\ Problem name: workshop
\ Two products, so that the solve can be drawn.
Maximize
 profit: 5 tables + 4 chairs
Subject To
 wood:    6 tables + 2 chairs <= 39
 labour:  3 tables + 4 chairs <= 33
 varnish:   tables + 4 chairs <= 27
 order:     tables +   chairs >= 2
End

graph [ directed 0 units "km"
  node [ id 0 label "K&ouml;ln" Longitude 6.9 Latitude 50.9 graphics [ x 1 y 2 ] ]
  node [ id 1 label "Ulm" Longitude 10.0 Latitude 48.4 ]
  edge [ source 0 target 1 length 350 ]
]

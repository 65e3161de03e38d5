defaults: [ward, _self_]
label: Average
linkage: average

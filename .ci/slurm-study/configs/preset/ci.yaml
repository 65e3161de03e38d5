defaults: [tiny, _self_]

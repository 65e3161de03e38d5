# The preset skips this study.
defaults: [own_file, _self_]

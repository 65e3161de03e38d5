# The folder has no such part, so this study is skipped.
defaults: [from_folder, _self_]
sets: other_points

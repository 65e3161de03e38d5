# The degree-corrected block model of the shortest description, by Debian's python3-graph-tool.
label: graph-tool
takes: graph
requires: [/usr/lib/python3/dist-packages/graph_tool]
_target_: matr.experiments.recipes.external.run
command: "/usr/bin/python3 -I {scripts}/description_length.py {data} {labels} {seed}"

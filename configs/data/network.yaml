_target_: matr.datasets.load_network
name: football
largest_component: false

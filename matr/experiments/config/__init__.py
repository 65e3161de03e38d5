"""From a folder of YAML files to checked studies."""

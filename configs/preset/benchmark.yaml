# The default recipes beside other tools. Add your own labelled sets with overrides="folder=DIR".
suites: [benchmark]

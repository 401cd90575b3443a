# The default experiment. README.md in this folder lists every key.
name: example
instances:
  - instances/example
strategy: greedy
lns:
  rounds: 2

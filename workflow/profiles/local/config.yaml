cores: all
scheduler: greedy
keep-going: true
nolock: true  # the workflow locks the folder of results itself

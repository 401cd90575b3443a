cores: all
scheduler: greedy
rerun-incomplete: true
keep-going: true

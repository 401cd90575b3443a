cores: all
scheduler: greedy
keep-going: true
# As in profiles/default, which this profile replaces:
rerun-triggers: mtime
ignore-incomplete: true
nolock: true

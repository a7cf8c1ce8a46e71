# Hex-o-Spell. Its cursor settings serve only for waking up and finishing.
task: hex-o-spell
text: null            # to copy; null is free spelling
language: null        # en or de; null is de if the text has an umlaut or sharp s, else en
words: []             # personal words and names, made likely
publish_text: false   # send the text as the LSL stream bbci-text
ready_s: 3
hold_s: 0.75          # time to find the symbol, before the cursor moves
speed: 1.6            # distance a second at a control value of 1
timeout_s: 6          # then the same choice comes again
result_s: 0
idle_limit: 5         # about this many weak choices bring a check for attention; 0 never does
threshold: 0.3        # below minus this the arrow turns, above it the arrow grows
turn_s: 5             # for a whole turn
select_s: 1.3         # for growing to full length
lock_s: 0.7           # after a choice

# The typewriter of the Berlin BCI paper: the alphabet is halved until one symbol is left.
task: typewriter
text: null            # to copy; null is free spelling
language: null        # en or de; null is de if the text has an umlaut or sharp s, else en
words: []             # personal words and names, made likely
publish_text: false   # send the text as the LSL stream bbci-text
ready_s: 3
hold_s: 0.75          # time to find the symbol, before the cursor moves
speed: 1.6            # distance a second at a control value of 1
timeout_s: 6          # then the same choice comes again
result_s: 0.12
idle_limit: 5         # about this many weak choices bring a check for attention; 0 never does

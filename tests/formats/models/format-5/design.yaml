# bnsense: format 5
# bnsense: designed true
rules:
  Z: '0'
  X_b1: U | X_b2
  X_b2: X_b1 & ((V_b2 & U) | X_b2) & IL-2
  IL-2: IL-2 | X_b2
  Out: X_b1 & IL-2
inputs: [U, V, W]
levels:
  X: 2
  V: 2
sensors:
  IL-2: IL-2
goal: attractor
targets: [X, Z]
fates:
  Awake: Out
variants:
  no IL-2: {IL-2: 0}
variant_mode: known
fixed:
  K: 1
  Z: 0
conditions:
  plain, <b>: {U: 0, V: 0}
  'no': {U: 1, V: 1..2}
  open: {}
start: {X: 0..1, IL-2: '*'}
start_name: naive

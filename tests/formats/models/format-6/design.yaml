# bnsense: format 6
# bnsense: designed true
rules:
  X_b1: U | X_b2
  X_b2: X_b1 & ((Drug & U) | X_b2) & IL-2
  IL-2: IL-2 | X_b2
  Out: X_b1 & IL-2 & !Drug
  Drug: '0'
inputs: [U]
levels:
  X: 2
sensors:
  X: X
  IL-2: IL-2
goal: attractor
targets: [X]
fates:
  Awake: Out
candidates: [X, IL-2]
variants:
  no IL-2: {IL-2: 0}
variant_mode: known
fixed:
  Drug: 0
conditions:
  fed: {U: 1}
  open: {}
treatments:
  drug, <b>:
    Drug: 1
  'no':
    U: 0
    X: 0..1
  blocker:
    IL-2 -> Out: 0

# bnsense: format 4
# bnsense: designed true
rules:
  X_b1: U | X_b2
  X_b2: X_b1 & U & IL-2
  IL-2: IL-2 | X_b2
  Out: X_b1 & IL-2
inputs: [U]
levels:
  X: 2
sensors:
  X: X
goal: attractor
targets: [X]
candidates: [X, IL-2, Out]
variants:
  no IL-2: {IL-2: 0}
  weak X, <b>: {X: 0..1}
  deaf: {IL-2 -> Out: 1, U: 1}
variant_mode: hidden

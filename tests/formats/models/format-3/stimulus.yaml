# bnsense: format 3
# bnsense: designed true
rules:
  X: X & !V
  Y: X & U
inputs: [V, U]
sensors:
  Y: Y
input_mode: chosen
stimulus:
- {V: 0, U: 1}
- {V: 0, U: 0}
goal: initial

# bnsense: format 2
# bnsense: designed true
rules:
  X-1_b1: '!In_b1 | (In_b1 & !In_b2 & In_b1) | (X-1_b1 & X-1_b2)'
  X-1_b2: X-1_b1 & In_b1 & !In_b2 & In_b1
  Y: X-1_b2
inputs: [In]
levels:
  In: 2
  X-1: 2
sensors:
  X-1: X-1
goal: current
targets: [Y]
max_steps: 1

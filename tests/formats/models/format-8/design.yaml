# bnsense: format 8
# bnsense: designed true
rules:
  IL-2:
  - {rule: 'Akt[-3] & U', probability: 0.75}
  - {rule: D, probability: 0.25}
  Akt:
  - {rule: '!IL-2', probability: 0.75}
  - {rule: 'IL-2[-2]', probability: 0.25}
inputs: [U, D]
switch_together: true
sensors:
  IL-2: IL-2
  Akt: Akt
input_mode: chosen
disturbances: [D]
stimulus:
- {U: 0}
goal: current

# bnsense: format 1
# bnsense: designed true
rules:
  IL-2: NF-κB & Ca2+
  NF-κB: '!Akt | IL-2'
  Akt: Akt & IL-2
inputs: [Ca2+]
outputs: [IL-2]
sensors:
  both: Akt & Ca2+
  y1: NF-κB & !Ca2+
  y2: '!Akt | !IL-2'
input_mode: constant
goal: initial
paths:
- [Akt, NF-κB, IL-2]

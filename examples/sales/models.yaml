models:
  - name: demand
    topic: sales
    formula: units ~ price + log(traffic) + factor(weekday)

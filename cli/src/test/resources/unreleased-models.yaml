# The keys that no frozen release has. They move to the next release's models.yaml.
models:
  - name: sales
    topic: orders
    envelope: connect
    where: type == "sale" and price > 0
    formula: units ~ log(price / list) + factor(hour(sold_at))
    time: sold_at
    time_unit: seconds
    time_zone: America/New_York
  - name: wear
    format: protobuf
    message: plant.Reading
    formula: wear ~ load
    guard: {error: 10}
  - name: doses
    family: binomial
    formula: cbind(dead, alive) ~ dose
    fit: {select: ebic, weight_type: frequency, lambda_max: 2}
  - name: prices
    topic: shop.public.sales
    envelope: debezium
    primary_key: [id]
    delete_when: status == "void"
    formula: units ~ price
  - name: clicks
    topic: impressions
    label: {topic: clicks, as: click, by: id, match: impression, within: 30m, time: at, where: not bot}
    formula: exists(click) ~ position
  - name: relapses
    family: cox
    formula: Surv(days, relapsed) ~ dose + strata(clinic)
    fit: {ties: breslow}
  - name: claims
    family: tweedie
    power: 1.7
    formula: cost ~ age
    sample_rows: 500
  - name: yields
    formula: grain + straw ~ rain + factor(soil)
    fit: {penalty: mcp, concavity: 2.5, multi_target: joint, standardize_response: true}

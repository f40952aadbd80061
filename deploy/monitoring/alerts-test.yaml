# For promtool test rules. The model "well" must fire nothing, "held" only the alerts of pins, and "ill" the others.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: gramstream_ready, values: 1x60 0x30}
      - {series: 'gramstream_problems{kind="group"}', values: 0x60 1x30}
      - {series: 'gramstream_problems{kind="partition"}', values: 0x90}
      - {series: 'gramstream_rows_total{model="well"}', values: 0+600x90}
      - {series: 'gramstream_rejected_total{model="well"}', values: 0+6x90}
      - {series: 'gramstream_skipped_total{model="well"}', values: 0x90}
      - {series: 'gramstream_fit_failures_total{model="well"}', values: 1x90}
      - {series: 'gramstream_lag_events{model="well"}', values: 900000-5000x90}
      - {series: 'gramstream_model_age_seconds{model="well"}', values: 1x90}
      - {series: 'gramstream_forward_error{model="well"}', values: 4x90}
      - {series: 'gramstream_event_warnings{model="well"}', values: 0x90}
      - {series: 'gramstream_event_warnings{model="ill"}', values: 1x90}
      - {series: 'gramstream_rows_total{model="quiet"}', values: 50x90}
      - {series: 'gramstream_model_age_seconds{model="quiet"}', values: 0+60x90}
      - {series: 'gramstream_rows_total{model="ill"}', values: 0+600x90}
      - {series: 'gramstream_rejected_total{model="ill"}', values: 0+20x90}
      - {series: 'gramstream_skipped_total{model="ill"}', values: 0+20x90}
      - {series: 'gramstream_fit_failures_total{model="ill"}', values: 0+1x90}
      - {series: 'gramstream_lag_events{model="ill"}', values: 0+5000x90}
      - {series: 'gramstream_model_age_seconds{model="ill"}', values: 0+60x90}
      - {series: 'gramstream_forward_error{model="ill"}', values: 4x60 20x30}
      - {series: 'gramstream_jumped_fits{model="well"}', values: 0x90}
      - {series: 'gramstream_jumped_fits{model="ill"}', values: 0x60 1x30}
      - {series: 'gramstream_pinned_fits{model="well",by="user"}', values: 0x90}
      - {series: 'gramstream_pinned_fits{model="ill",by="guard"}', values: 0x90}
      - {series: 'gramstream_pinned_fits{model="held",by="user"}', values: 1x90}
      - {series: 'gramstream_pinned_fits{model="held",by="guard"}', values: 2x90}
      - {series: 'gramstream_rows_total{model="held"}', values: 0+600x90}
      - {series: 'gramstream_model_age_seconds{model="held"}', values: 0+60x90}
    promql_expr_test:
      - expr: count by (model) (ALERTS{alertstate="firing"})
        eval_time: 85m
        exp_samples:
          - {labels: '{model="ill"}', value: 7}
          - {labels: '{model="held"}', value: 2}
          - {labels: '{}', value: 2}

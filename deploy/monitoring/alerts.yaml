# Counters are each instance's own, so they are summed. The other metrics are read from Kafka, and are the same on all.
groups:
  - name: gramstream
    rules:
      - alert: GramstreamNotReady
        expr: absent(gramstream_ready == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No instance consumes events.
      - alert: GramstreamRowsLeftOut
        expr: sum by (kind) (gramstream_problems) > 0
        labels: {severity: critical}
        annotations:
          summary: "A problem of the kind {{ $labels.kind }} keeps rows out of the fits. The log has the cause."
      - alert: GramstreamFallingBehind
        expr: max by (model) (gramstream_lag_events) > 10000 and max by (model) (deriv(gramstream_lag_events[10m])) >= 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} is behind its topic, and is not catching up."
      # A quiet model grows old, and that is no fault. A pinned one has alerts of its own.
      - alert: GramstreamModelStale
        expr: |
          min by (model) (gramstream_model_age_seconds) > 600 and sum by (model) (rate(gramstream_rows_total[5m])) > 0
            unless max by (model) (gramstream_pinned_fits) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} gets rows, but no fit is published."
      - alert: GramstreamFitsFailing
        expr: sum by (model) (increase(gramstream_fit_failures_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Fits of {{ $labels.model }} fail. The log has the cause."
      - alert: GramstreamEventsUnusable
        expr: |
          sum by (model) (rate(gramstream_rejected_total[10m]) + rate(gramstream_skipped_total[10m]))
            > 0.05 * sum by (model) (rate(gramstream_rows_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} leaves out more than one event for each 20 that it counts."
      - alert: GramstreamEventWarnings
        expr: max by (model) (gramstream_event_warnings) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} has warnings about its events. The dashboard spells them out."
      - alert: GramstreamGuardTripped
        expr: max by (model) (gramstream_pinned_fits{by="guard"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "The guard of {{ $labels.model }} holds back its fits. 'gramstream status' says why."
      - alert: GramstreamPinned
        expr: max by (model) (gramstream_pinned_fits{by="user"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} is pinned, so its subscribers get no new fits."
      - alert: GramstreamBadRowsServed
        expr: max by (model) (gramstream_jumped_fits) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} serves fits with rows on which its error jumped. 'gramstream status' names the last fit before."
      - alert: GramstreamErrorJumped
        expr: |
          max by (model) (avg_over_time(gramstream_forward_error[15m]))
            > 2 * max by (model) (avg_over_time(gramstream_forward_error[6h] offset 30m))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} predicts new rows with twice its usual error."

apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: wavefarm
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: wavefarm}
  podMetricsEndpoints:
    - port: metrics
      relabelings:
        - {targetLabel: job, replacement: wavefarm}
        - sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
          targetLabel: role

# For a cluster with the Prometheus Operator, and a Grafana that loads labelled ConfigMaps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: wavefarm
resources: [pod-monitor.yaml]
configMapGenerator:
  - name: dashboard
    files: [wavefarm.json=dashboard.json]
    options:
      disableNameSuffixHash: true
      labels: {grafana_dashboard: "1"}

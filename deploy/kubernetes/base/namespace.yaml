apiVersion: v1
kind: Namespace
metadata:
  name: wavefarm
  labels:
    pod-security.kubernetes.io/enforce: restricted

# A worker uses at most the one core that it requests, so the target must be well under 100 %.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: evaluator
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: evaluator}
  minReplicas: 1
  maxReplicas: 32
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hydrodynamics
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: hydrodynamics}
  minReplicas: 1
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}

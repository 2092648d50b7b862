apiVersion: apps/v1
kind: Deployment
metadata:
  name: optimiser
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/component: optimiser}
  template:
    metadata:
      labels: {app.kubernetes.io/component: optimiser}
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/component: optimiser}
      containers:
        - name: main
          args: [serve, optimiser]
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 4Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: optimiser
spec:
  selector: {app.kubernetes.io/component: optimiser}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: optimiser
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/component: optimiser}

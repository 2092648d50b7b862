apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/component: gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/component: gateway}
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/component: gateway}
      containers:
        - name: main
          image: nginxinc/nginx-unprivileged:1.28-alpine
          command: [nginx, -e, stderr, -c, /etc/gateway/gateway.conf]
          ports:
            - {name: grpc, containerPort: 50051}
          resources:
            requests: {cpu: 50m, memory: 32Mi}
            limits: {memory: 256Mi}
          livenessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 20
          readinessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 5
          volumeMounts:
            - {name: config, mountPath: /etc/gateway, readOnly: true}
            - {name: grpc-tls, mountPath: /secrets/grpc-tls, readOnly: true}
      volumes:
        - name: config
          configMap: {name: gateway}
        - name: grpc-tls
          secret: {secretName: grpc-tls}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  selector: {app.kubernetes.io/component: gateway}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/component: gateway}

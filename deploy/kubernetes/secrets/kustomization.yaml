# `deploy/make-secrets.sh kubernetes` fills private/. Any other source of these Secrets will do.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: wavefarm
generatorOptions:
  disableNameSuffixHash: true
secretGenerator:
  - name: grpc-token
    files: [token=private/token]
  - name: nats-token
    files: [token=private/nats-token]
  - name: grpc-tls
    type: kubernetes.io/tls
    files: [tls.crt=private/grpc.crt, tls.key=private/grpc.key, private/ca.crt]
  - name: nats-tls
    type: kubernetes.io/tls
    files: [tls.crt=private/nats.crt, tls.key=private/nats.key, private/ca.crt]

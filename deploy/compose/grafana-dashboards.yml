apiVersion: 1
providers:
  - name: wavefarm
    type: file
    options: {path: /etc/dashboards}

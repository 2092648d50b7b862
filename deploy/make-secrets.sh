#!/bin/sh
# Make a deployment's secrets. Those that exist are kept. Certificates need OpenSSL 3.
set -eu
umask 077
deploy=$(cd "$(dirname "$0")" && pwd)

compose() {
    [ -s "$deploy/../.env" ] && return
    for name in WAVEFARM_TOKEN WAVEFARM_NATS_TOKEN GRAFANA_PASSWORD; do
        secret=$(openssl rand -hex 24)
        echo "$name=$secret"
    done >"$deploy/../.env"
}

new_key() {
    openssl req -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes "$@"
}

# Arguments: the files' stem, the key's uses, and the names that it is for.
certificate() {
    [ -e "$1.crt" ] && return
    new_key -x509 -days 825 -CA ca.crt -CAkey ca.key -subj "/CN=$1" -keyout "$1.key" -out "$1.crt" \
        -addext "basicConstraints=critical,CA:FALSE" -addext "extendedKeyUsage=$2" \
        -addext "subjectAltName=$3"
}

kubernetes() {
    mkdir -p "$deploy/kubernetes/secrets/private"
    cd "$deploy/kubernetes/secrets/private"
    for name in token nats-token; do
        [ -s "$name" ] || printf %s "$(openssl rand -hex 24)" >"$name"
    done
    [ -e ca.crt ] || new_key -x509 -days 3650 -subj "/CN=wavefarm CA" -keyout ca.key -out ca.crt \
        -addext "keyUsage=critical,keyCertSign"
    more=""
    for host in "$@"; do
        case $host in
            *:*) more="$more,IP:$host" ;;
            *[!0-9.]*) more="$more,DNS:$host" ;;
            *) more="$more,IP:$host" ;;
        esac
    done
    names="DNS:localhost,DNS:*.wavefarm.svc,DNS:*.wavefarm.svc.cluster.local"
    certificate grpc serverAuth "$names$more"
    certificate nats serverAuth,clientAuth "DNS:*.nats.wavefarm.svc$more"
}

case ${1-} in
    compose) compose ;;
    kubernetes) shift && kubernetes "$@" ;;
    *) echo "usage: $0 compose | kubernetes [HOST_FOR_THE_CERTIFICATES ...]" >&2 && exit 2 ;;
esac

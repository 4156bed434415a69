#!/usr/bin/env bash
# Make this installation's passwords, certificate authority and server certificate.
set -euo pipefail
cd "$(dirname "$0")"

stop() { echo "prepare.sh: $1" >&2; exit 2; }
(($# == 2)) || stop "give this machine's name or address and the plant's time zone: spc.plant.example Europe/Berlin"
[[ $1 =~ ^[A-Za-z0-9.-]+$ ]] || stop "$1 is no host name or IPv4 address"
[[ $2 =~ ^[A-Za-z0-9_/+-]+$ ]] || stop "$2 is no time zone"
[[ ! -e secrets && ! -e .env ]] || stop "secrets/ or .env is there already, and is left as it is"
for program in openssl mosquitto_passwd; do
    command -v "$program" >/dev/null || stop "$program is not installed"
done
[[ $1 =~ ^[0-9.]+$ ]] && own="IP:$1" || own="DNS:$1"

umask 077
mkdir secrets
cd secrets
key=(-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes)
openssl req -x509 "${key[@]}" -days 3650 -subj "/CN=Pitchline CA" -keyout ca.key -out ca.crt \
    -addext keyUsage=critical,keyCertSign,cRLSign
openssl req -x509 "${key[@]}" -days 825 -subj "/CN=Pitchline" -keyout server.key -out server.crt \
    -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE -addext extendedKeyUsage=serverAuth \
    -addext "subjectAltName=$own,DNS:mosquitto,DNS:localhost,IP:127.0.0.1"

password=$(openssl rand -hex 24)
echo "pitchline:$password" >passwords
mosquitto_passwd -U passwords
printf 'BROKER_PASSWORD=%s\nDATABASE_PASSWORD=%s\nTIMEZONE=%s\n' \
    "$password" "$(openssl rand -hex 24)" "$2" >../.env
# The containers read these as users of their own. On this machine the folder keeps others out.
chmod 644 ca.crt server.crt server.key passwords
echo "Made .env and secrets/. Stations and browsers need secrets/ca.crt."

#!/usr/bin/env bash
# Makes the throwaway keys of TlsTest in the current folder, in the forms that OpenSSL and keytool write.
set -euo pipefail

self_signed() {
  openssl req -x509 -days 2 -subj "/CN=$1" -addext subjectAltName=IP:127.0.0.1 -key "$1.key" -out "$1.crt"
}

openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out server.key
openssl ecparam -genkey -name prime256v1 -out ec.key
openssl genrsa -traditional -out rsa.key 2048
for name in server ec rsa; do self_signed $name; done
openssl pkcs12 -export -in server.crt -inkey server.key -passout pass:changeit -out server.p12

openssl pkcs8 -topk8 -nocrypt -in ec.key | cat - ec.crt >both.pem
openssl pkcs8 -topk8 -in ec.key -passout pass:changeit -out encrypted.key
openssl ec -aes256 -in ec.key -passout pass:changeit -out legacy.key
openssl pkcs12 -export -in ec.crt -inkey ec.key -name client -passout pass:changeit -out client.p12
"$JAVA_HOME/bin/keytool" -importkeystore -srckeystore client.p12 -srcstorepass changeit -srcalias client \
  -destkeystore client.jks -deststoretype JKS -deststorepass changeit -destkeypass another
echo changeit >password
echo another >key-password

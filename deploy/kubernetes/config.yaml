# Put your own models and cluster here. The Secret gramstream is made apart:
# see docs/operations.md#docker-and-kubernetes.
apiVersion: v1
kind: ConfigMap
metadata:
  name: gramstream
data:
  models.yaml: |
    application: shop
    models:
      - name: demand
        topic: sales
        formula: units ~ price + log(traffic) + factor(weekday)
  kafka.properties: |
    bootstrap.servers=kafka:9093
    security.protocol=SASL_SSL
    sasl.mechanism=SCRAM-SHA-512
    sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required \
      username="gramstream" password="${file:/var/run/secrets/gramstream/kafka-password}";
    ssl.truststore.type=PEM
    ssl.truststore.location=/var/run/secrets/gramstream/ca.pem
    num.stream.threads=2

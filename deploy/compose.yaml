# One broker and one instance, with the Chicago example's model.
# See docs/operations.md#docker-and-kubernetes.
services:
  kafka:
    image: apache/kafka:4.1.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      # The defaults of these three need three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:19092", "--list"]
      interval: 10s
      timeout: 10s
      retries: 12

  # The service makes its own topics, but not its input.
  topics:
    image: apache/kafka:4.1.0
    depends_on:
      kafka: {condition: service_healthy}
    entrypoint: ["/opt/kafka/bin/kafka-topics.sh"]
    command: ["--bootstrap-server", "kafka:19092", "--create", "--if-not-exists", "--topic", "rides", "--partitions", "3"]

  gramstream:
    image: gramstream
    build: {context: .., dockerfile: deploy/Dockerfile}
    depends_on:
      topics: {condition: service_completed_successfully}
    ports: ["127.0.0.1:8080:8080"]
    environment:
      GRAMSTREAM_HTTP_TOKEN: ${GRAMSTREAM_HTTP_TOKEN:?set it to a long random text}
    volumes:
      - ../examples/chicago/models.yaml:/etc/gramstream/models.yaml:ro
      - ./compose.properties:/etc/gramstream/kafka.properties:ro
      - state:/var/lib/gramstream
    mem_limit: 2g
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  kafka: {}
  state: {}

package io.gramstream.it.harness;

import org.apache.kafka.common.Uuid;

/** A broker process of Kafka's own making, with settings that the embedded one does not take. */
public final class PlainBroker implements AutoCloseable {
  private static final String JAVA =
      "\"$JAVA_HOME/bin/java\" $JAVA_OPTS -cp \"${0%/*}/cli/target/lib/*\" ";

  /** Its folder, with the logs under {@code data}. */
  public final Sandbox sandbox = new Sandbox();

  /** Of its plaintext listener. */
  public final String address = "127.0.0.1:" + Sandbox.freePort();

  private final String controller = "127.0.0.1:" + Sandbox.freePort();
  private String listeners = "";
  private String protocols = "";
  private String jvmOptions = "";
  private Child process;

  /** Adds a listener, and gives its address. */
  public String listen(String name, String protocol) {
    String at = "127.0.0.1:" + Sandbox.freePort();
    listeners += "," + name + "://" + at;
    protocols += "," + name + ":" + protocol;
    return at;
  }

  public void setSystemProperty(String key, String value) {
    jvmOptions += "-D" + key + "=" + value + " ";
  }

  /** Formats its folder, and starts it with these settings after the usual ones. */
  public void start(String settings) {
    sandbox.write(
        "broker.properties",
        """
        process.roles=broker,controller
        node.id=1
        log.dirs=data
        listeners=PLAINTEXT://%s,CONTROLLER://%s%s
        listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT%s
        controller.listener.names=CONTROLLER
        controller.quorum.voters=1@%s
        offsets.topic.num.partitions=1
        offsets.topic.replication.factor=1
        transaction.state.log.num.partitions=1
        transaction.state.log.replication.factor=1
        transaction.state.log.min.isr=1
        group.initial.rebalance.delay.ms=0
        log.cleaner.dedupe.buffer.size=16777216
        %s
        """
            .formatted(address, controller, listeners, protocols, controller, settings));
    sandbox
        .shell(JAVA + "kafka.tools.StorageTool format -c broker.properties -t " + Uuid.randomUuid())
        .awaitExit(0);
    restart();
  }

  public void kill() {
    process.kill();
  }

  public void restart() {
    process = sandbox.shell("exec " + JAVA + jvmOptions + "kafka.Kafka broker.properties 2>&1");
    process.awaitLine(line -> line.contains("Kafka Server started"));
  }

  @Override
  public void close() {
    sandbox.close();
  }
}

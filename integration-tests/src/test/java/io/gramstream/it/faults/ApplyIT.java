package io.gramstream.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.it.harness.Child;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Two instances under load, whose models are added, rebuilt and pruned while the caller and the
 * instances are killed at seeded moments.
 */
@Tag("slow")
class ApplyIT {
  private static final long SEED = Long.getLong("apply.seed", 1);
  private static final int ROUNDS = Integer.getInteger("apply.rounds", 2);
  private static final String TABLE = "primary_key: [id], delete_when: voided";
  private static final int STATIC_EVENTS = 500;

  private final Random random = new Random(SEED);

  /**
   * The models after so many changes. Each change rebuilds two, replaces a table by another, and
   * adds or prunes a model of another topic.
   */
  private static String models(int step) {
    return """
        application: %s
        models:
          - {name: steady, topic: sales, formula: units ~ price, fit: {nlambda: 10}}
          - {name: plain, topic: sales, formula: units ~ price + log(traffic), where: slice > %s, fit: {nlambda: 10}}
          - {name: grouped, topic: sales, formula: units ~ price + factor(region), where: slice > %2$s, group_by: shop, fit: {nlambda: 10}}
          - {name: table-%2$s, topic: sales, formula: units ~ price, %s, fit: {nlambda: 10}}
        """
            .formatted(Site.APPLICATION, step, TABLE)
        + (step % 2 == 1 ? "  - {name: other, topic: other, formula: y ~ x}\n" : "");
  }

  @Test
  void everyModelEndsWithTheBatchFitAndUnbrokenVersions() throws InterruptedException {
    try (Site site = new Site("apply-" + SEED);
        Load load = new Load(site.kafka, SEED);
        ClusterAdmin cluster =
            ClusterAdmin.connect(Map.of("bootstrap.servers", site.kafka.address()))) {
      site.kafka.createTopic("other", Load.PARTITIONS + 1);
      for (int i = 0; i < STATIC_EVENTS; i++) {
        var unused =
            site.kafka.send(
                new ProducerRecord<>(
                    "other", "{\"x\":%s,\"y\":%s}".formatted(i, i % 7).getBytes(UTF_8)));
      }
      site.sandbox.write("models.yaml", models(0));
      List<Instance> instances =
          new ArrayList<>(List.of(site.start("first"), site.start("second")));
      instances.forEach(Instance::awaitReady);
      site.awaitProgress();
      ModelsTopic models = new ModelsTopic(cluster, Site.APPLICATION);
      Map<Long, Integer> stepOfGeneration = new HashMap<>(Map.of(0L, 0));

      for (int step = 1; step <= ROUNDS; step++) {
        load.transact();
        stepOfGeneration.put(beginAndKillCaller(site, models, step), step);
        Site.sleep(Duration.ofMillis(random.nextInt(4000)));
        int victim = random.nextInt(instances.size());
        instances.get(victim).kill();
        // It has the first file, which has been replaced.
        instances.set(victim, instances.get(victim).successor());
        site.awaitThat(
            "the change to be finished without its caller", () -> models.read().getSettled());
        instances.get(victim).awaitReady().awaitLog("this instance runs the current ones");
      }
      int last = twoAtOnce(site, models, stepOfGeneration);

      List<Load.Written> events = load.finish();
      new ApplyAudit(site, events, stepOfGeneration).check(models(last), last, STATIC_EVENTS);
      instances.forEach(Instance::checkAlive);
    }
  }

  /**
   * Returns the number of the revision, which a caller that is killed has written whole or not at
   * all.
   */
  private long beginAndKillCaller(Site site, ModelsTopic models, int step) {
    long before = models.read().getApplied();
    while (models.read().getApplied() == before) {
      assertThat(running(models)).isEqualTo(names(step - 1));
      Child caller = apply(site, step);
      caller.awaitLine(line -> line.startsWith("plain"));
      Site.sleep(Duration.ofMillis(random.nextInt(900)));
      caller.kill();
      // What it had sent may still arrive.
      Site.sleep(Duration.ofMillis(300));
    }
    assertThat(running(models)).isEqualTo(names(step));
    return models.read().getApplied();
  }

  /**
   * Returns the step of the one that stands. The other was refused, or came first and was replaced.
   */
  private static int twoAtOnce(Site site, ModelsTopic models, Map<Long, Integer> stepOfGeneration) {
    int base = ROUNDS + ROUNDS % 2;
    Map<Integer, Child> callers =
        Map.of(base + 2, apply(site, base + 2), base + 4, apply(site, base + 4));
    site.awaitThat(
        "both callers to end",
        () -> {
          for (StoredGeneration stored : models.read().getGenerations()) {
            if (stored.getName().startsWith("table-")) {
              stepOfGeneration.put(
                  stored.getGeneration(),
                  Integer.valueOf(stored.getName().substring("table-".length())));
            }
          }
          return callers.values().stream().noneMatch(Child::isAlive);
        });
    int last = stepOfGeneration.get(models.read().getApplied());
    assertThat(running(models)).isEqualTo(names(last));
    assertThat(callers.get(last).awaitExit(0).out()).last().isEqualTo("applied");
    Child other = callers.get(2 * base + 6 - last);
    // On a busy machine, one can be done before the other has started.
    if (!other.out().contains("applied")) {
      assertThat(other.awaitExit(1).err())
          .last()
          .asString()
          .containsAnyOf("came first", "has since replaced it");
    }
    return last;
  }

  private static Child apply(Site site, int step) {
    String file = site.sandbox.write("step-" + step + ".yaml", models(step));
    return site.sandbox.start("apply", file, "--prune", "--bootstrap-server", site.kafka.address());
  }

  private static List<String> running(ModelsTopic models) {
    return List.copyOf(Generations.newest(models.read()).keySet()).stream().sorted().toList();
  }

  private static List<String> names(int step) {
    return ModelFile.parse(models(step), "test").models().stream()
        .map(ModelConfig::name)
        .sorted()
        .toList();
  }
}

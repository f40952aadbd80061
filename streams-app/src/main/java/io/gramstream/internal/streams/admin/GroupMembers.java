package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/**
 * Looks up an application's instances in its consumer group. The end of a member's client id says
 * that it can follow a change of models, and which topology it has.
 */
public final class GroupMembers {
  /** A release whose models an earlier one cannot run must change the digit. */
  private static final String MARK = "-gramstream1-";

  /** Longer than a session timeout and the closing of Streams together. */
  private static final Duration RESTART_TIMEOUT = Duration.ofSeconds(30);

  private GroupMembers() {}

  /** The end of the client id of an instance with the topology for these models. */
  public static String clientIdSuffix(Catalog catalog) {
    return MARK
        + Long.toHexString(
            Fingerprints.of(Map.of("topics", catalog.topics(), "join", catalog.hasJoin())));
  }

  /** Whether any instance of the application is in its consumer group. */
  public static boolean hasInstance(ClusterAdmin cluster, String application) {
    return !members(cluster, application).isEmpty();
  }

  /** Throws {@link ServiceException} unless the application runs now. */
  public static void requireInstance(ClusterAdmin cluster, String application) {
    if (!hasInstance(cluster, application)) {
      throw new ServiceException(
          "no instance of application " + quote(application) + " is running");
    }
  }

  /** Whether it runs now, or does within so long. A change of models can restart every instance. */
  public static boolean awaitInstance(ClusterAdmin cluster, String application, Duration timeout) {
    Instant deadline = Instant.now().plus(timeout);
    while (!hasInstance(cluster, application)) {
      if (!Instant.now().isBefore(deadline)) {
        return false;
      }
      ClusterAdmin.pause();
    }
    return true;
  }

  /**
   * Throws {@link ServiceException} if an instance is of a release that would ignore this command.
   */
  public static void requireUpgraded(ClusterAdmin cluster, String application, String command) {
    List<String> hosts =
        members(cluster, application).stream()
            .filter(member -> !member.clientId().contains(MARK))
            .map(MemberDescription::host)
            .distinct()
            .toList();
    if (!hosts.isEmpty()) {
      throw new ServiceException(
          "application %s has an instance of an earlier release (at %s), which would ignore '%s'; upgrade every instance first"
              .formatted(quote(application), String.join(", ", hosts), command));
    }
  }

  /** Waits until no member has another topology. Streams assigns tasks by its leader's alone. */
  public static void awaitSameTopology(
      ClusterAdmin cluster, String application, Supplier<Catalog> latest) {
    Instant deadline = Instant.now().plus(RESTART_TIMEOUT);
    while (Instant.now().isBefore(deadline)) {
      String own = clientIdSuffix(latest.get());
      if (members(cluster, application).stream()
          .allMatch(member -> member.clientId().endsWith(own))) {
        return;
      }
      ClusterAdmin.pause();
    }
  }

  private static List<MemberDescription> members(ClusterAdmin cluster, String application) {
    return ClusterAdmin.awaitUnless(
            cluster.admin().describeConsumerGroups(List.of(application)).all(),
            GroupIdNotFoundException.class,
            "cannot look up the consumer group " + application)
        .map(groups -> groups.values().stream().flatMap(group -> group.members().stream()).toList())
        .orElse(List.of());
  }
}

package io.gramstream.it.faults;

import static io.gramstream.it.faults.Faults.Outage.BLACK_HOLE;
import static io.gramstream.it.faults.Faults.Outage.DROPPED;
import static io.gramstream.it.faults.Faults.Outage.FROZEN;

import io.gramstream.it.faults.Faults.Phase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/**
 * The steps that a run is made of. The lengths of freezes and cuts lie on either side of the
 * timeouts: 6 s for a session, 10 s for a transaction, 30 s for a request, 60 s for a blocking
 * call, and 300 s for a task. A broker looks for expired transactions as soon as it thaws, but
 * otherwise every 10 s, so a cut takes 20 s to be sure of expiring one.
 */
@SuppressWarnings("ImmutableEnumChecker") // The actions hold no state.
enum Scenario {
  KILL(1, Faults::crash),
  KILL_STARTING(2, faults -> faults.crash(Phase.STARTING)),
  KILL_REBALANCING(2, faults -> faults.crash(Phase.REBALANCING)),
  KILL_RESTORING(2, faults -> faults.crash(Phase.RESTORING)),
  KILL_IN_EVERY_PHASE(4, faults -> faults.crash(Phase.values())),
  KILL_AND_DELETE(1, Faults::crashAndLoseState),
  KILL_IN_HANDOVER(1, Faults::crashInHandover),
  TAKEOVER(3, faults -> faults.takeOver(FROZEN, BLACK_HOLE)),
  TAKEOVER_DROPPED(2, faults -> faults.takeOver(DROPPED)),
  STOP_BROKER(1, Faults::restartBroker),
  KILL_BROKER(1, Faults::crashBroker),
  FREEZE_3(1, faults -> faults.freezeBroker(3)),
  FREEZE_8(1, faults -> faults.freezeBroker(8)),
  FREEZE_12(1, faults -> faults.freezeBroker(12)),
  FREEZE_35(1, faults -> faults.freezeBroker(35)),
  FREEZE_65(1, faults -> faults.freezeBroker(65)),
  FREEZE_310(1, faults -> faults.freezeBroker(310)),
  DROP_3(1, faults -> faults.cutOff(DROPPED, 3)),
  DROP_8(1, faults -> faults.cutOff(DROPPED, 8)),
  DROP_22(1, faults -> faults.cutOff(DROPPED, 22)),
  DROP_65(1, faults -> faults.cutOff(DROPPED, 65)),
  BLACK_HOLE_3(1, faults -> faults.cutOff(BLACK_HOLE, 3)),
  BLACK_HOLE_8(1, faults -> faults.cutOff(BLACK_HOLE, 8)),
  BLACK_HOLE_22(1, faults -> faults.cutOff(BLACK_HOLE, 22)),
  BLACK_HOLE_35(1, faults -> faults.cutOff(BLACK_HOLE, 35)),
  BLACK_HOLE_65(1, faults -> faults.cutOff(BLACK_HOLE, 65));

  private static final List<Scenario> SHORT_FORM =
      List.of(
          KILL_IN_EVERY_PHASE,
          KILL_AND_DELETE,
          TAKEOVER,
          STOP_BROKER,
          KILL_BROKER,
          FREEZE_3,
          FREEZE_8,
          FREEZE_12);

  /** What makes up the count of the long form. */
  private static final List<Scenario> QUICK =
      List.of(
          KILL,
          KILL_STARTING,
          KILL_REBALANCING,
          KILL_RESTORING,
          TAKEOVER,
          KILL_BROKER,
          FREEZE_8,
          DROP_3,
          BLACK_HOLE_8);

  private static final int FAULTS_A_ROUND = 50;

  final int faults;
  final Consumer<Faults> action;

  Scenario(int faults, Consumer<Faults> action) {
    this.faults = faults;
    this.action = action;
  }

  static List<Scenario> shortForm(Random random) {
    List<Scenario> plan = new ArrayList<>(SHORT_FORM);
    Collections.shuffle(plan, random);
    return plan;
  }

  /** At least so many faults. Each round has every scenario but the freeze of five minutes. */
  static List<Scenario> longForm(int count, Random random) {
    List<Scenario> plan = new ArrayList<>();
    for (int round = 0; round < Math.max(1, count / FAULTS_A_ROUND); round++) {
      plan.addAll(EnumSet.complementOf(EnumSet.of(FREEZE_310)));
    }
    while (plan.stream().mapToInt(scenario -> scenario.faults).sum() < count) {
      plan.add(QUICK.get(random.nextInt(QUICK.size())));
    }
    Collections.shuffle(plan, random);
    return plan;
  }
}

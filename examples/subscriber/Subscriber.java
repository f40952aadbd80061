package subscriber;

import io.gramstream.client.PredictionException;
import io.gramstream.client.Subscription;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Predicts one event again whenever its model changes, until Ctrl-C. */
public final class Subscriber {
  private Subscriber() {}

  public static void main(String[] args) throws InterruptedException {
    Map<String, String> event = new HashMap<>();
    for (int i = 3; i < args.length && args[i].contains("="); i++) {
      String[] field = args[i].split("=", 2);
      event.put(field[0], field[1]);
    }
    if (event.size() != args.length - 3) {
      System.err.println("usage: Subscriber HOST:PORT APPLICATION MODEL FIELD=VALUE...");
      System.exit(2);
    }
    Logger.getLogger("").setLevel(Level.SEVERE);

    Semaphore changes = new Semaphore(0);
    try (Subscription model =
        Subscription.builder(args[0], args[1], args[2])
            .onUpdate(fit -> changes.release())
            .onRemoval(fit -> changes.release())
            .start()) {
      model.awaitCaughtUp(Duration.ofSeconds(60));
      while (true) {
        changes.drainPermits();
        try {
          var fit = model.fitFor(event);
          Object prediction =
              fit.classes().isEmpty() ? fit.predict(event) : fit.probabilities(event);
          System.out.println(prediction + " by " + fit);
        } catch (PredictionException e) {
          System.out.println("no prediction: " + e.getMessage());
        }
        changes.acquire();
      }
    } catch (TimeoutException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }
}

package scoring;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.client.FittedModel;
import io.gramstream.client.PredictionException;
import io.gramstream.client.Subscription;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeoutException;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;

/** A Kafka Streams job that scores each JSON event of a topic with the newest fit, until Ctrl-C. */
public final class ScoringJob {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final TypeReference<Map<String, Object>> EVENT = new TypeReference<>() {};

  private ScoringJob() {}

  public static void main(String[] args) throws InterruptedException {
    if (args.length != 5) {
      System.err.println("usage: ScoringJob HOST:PORT APPLICATION MODEL INPUT_TOPIC OUTPUT_TOPIC");
      System.exit(2);
    }
    Logger.getLogger("").setLevel(Level.SEVERE);

    // One subscription serves every stream thread.
    Subscription model = Subscription.builder(args[0], args[1], args[2]).start();
    try {
      model.awaitCaughtUp(Duration.ofSeconds(60));
    } catch (TimeoutException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }

    StreamsBuilder topology = new StreamsBuilder();
    topology.stream(args[3], Consumed.with(Serdes.ByteArray(), Serdes.String()))
        .filter((key, text) -> text != null)
        .mapValues(text -> score(model, text))
        .to(args[4], Produced.with(Serdes.ByteArray(), Serdes.String()));

    Properties settings = new Properties();
    settings.setProperty(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    settings.setProperty(StreamsConfig.APPLICATION_ID_CONFIG, "scoring-" + args[4]);
    KafkaStreams streams = new KafkaStreams(topology.build(), settings);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  streams.close();
                  model.close();
                }));
    streams.start();
  }

  /** The event with its prediction and the fit's version, or with the reason that it has none. */
  private static String score(Subscription model, String text) {
    ObjectNode result = JSON.createObjectNode();
    try {
      Map<String, Object> event = JSON.readValue(text, EVENT);
      if (event == null) {
        return result.put("error", "the event is null").toString();
      }
      result.putPOJO("event", event);
      FittedModel fit = model.fitFor(event);
      if (fit.classes().isEmpty()) {
        result.put("prediction", fit.predict(event));
      } else {
        result.put("prediction", fit.predictClass(event));
        result.putPOJO("probabilities", fit.probabilities(event));
      }
      result.put("version", fit.version());
    } catch (JsonProcessingException e) {
      result.put("error", "the event is not a JSON object: " + e.getOriginalMessage());
    } catch (PredictionException e) {
      result.put("error", e.getMessage());
    }
    return result.toString();
  }
}

package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.path.Updates;
import io.gramstream.schemas.FitRequest;
import io.gramstream.streams.errors.ModelException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A refit request that one merge task is answering, with the number of groups yet to answer. */
final class PendingRefit {
  private final FitRequest request;
  private final ModelConfig model;
  private final GroupFilter groups;
  private int unansweredGroups;

  /**
   * Checks the request against the model.
   *
   * @throws ModelException if its keys or its group do not suit the model
   */
  PendingRefit(FitRequest request, ModelConfig running) {
    this.request = request;
    Map<String, String> options = request.getExtensions();
    if (options != null && !options.isEmpty()) {
      throw new ModelException(
          "the request has the extension %s, which this gramstream does not know; upgrade the service"
              .formatted(quote(options.keySet().iterator().next())));
    }
    groups = new GroupFilter(request.getGroup(), running);
    Map<String, @Nullable Object> keys = new LinkedHashMap<>();
    request.getSet().forEach((key, yaml) -> keys.put(key, ModelFile.parseValue(yaml)));
    model = running.withFit(keys);
    if (model.fit().updates() == Updates.NAIVE) {
      throw new ModelException("'updates: naive' is for files: the service keeps no rows");
    }
  }

  FitRequest request() {
    return request;
  }

  /** The model with the request's keys. */
  ModelConfig model() {
    return model;
  }

  boolean isWhatIf() {
    return !request.getSet().isEmpty();
  }

  GroupFilter groups() {
    return groups;
  }

  void awaitAnswer() {
    unansweredGroups++;
  }

  void countAnswer() {
    unansweredGroups--;
  }

  boolean isAnswered() {
    return unansweredGroups == 0;
  }
}

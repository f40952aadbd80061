package io.gramstream.internal.cli.lifecycle;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.RecordFormatException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;

/**
 * The service's answers to a request to pin, to unpin or to list versions.
 *
 * @param groups by the groups' values
 * @param errors one for each group that the request could not be done for
 */
public record VersionAnswers(List<JsonNode> groups, List<String> errors) {
  private static final JsonMapper JSON = new JsonMapper();

  /** Sends the request, and waits for them. It fails as {@link RefitCall#call} does. */
  public static VersionAnswers ask(
      ClusterAdmin cluster, String application, FitRequest request, Duration timeout) {
    VersionAnswers answers = new VersionAnswers(new ArrayList<>(), new ArrayList<>());
    RefitCall.Listener listener =
        new RefitCall.Listener() {
          @Override
          public void versions(String json) {
            try {
              answers.groups.add(JSON.readTree(json));
            } catch (JsonProcessingException e) {
              throw new RecordFormatException("the service's answer is not JSON", e);
            }
          }

          @Override
          public void failure(String cause) {
            answers.errors.add(cause);
          }
        };
    RefitCall.call(cluster, application, request, timeout, listener);
    answers.groups.sort(Comparator.comparing(group -> group.path("group").toString()));
    Collections.sort(answers.errors);
    return answers;
  }

  public boolean isEmpty() {
    return groups.isEmpty() && errors.isEmpty();
  }

  /** What to say of a request that no group has answered. */
  public static String noFit(FitRequest request) {
    return "model "
        + quote(request.getModel())
        + " has no fit"
        + (request.getGroup().isEmpty() ? "" : " in such a group");
  }

  /** A group as people name it: the model, then each field with its value. */
  public static String name(String model, JsonNode group) {
    StringJoiner name = new StringJoiner(" ").add(model);
    group
        .path("group")
        .properties()
        .forEach(field -> name.add(field.getKey() + "=" + field.getValue().asText()));
    return name.toString();
  }
}

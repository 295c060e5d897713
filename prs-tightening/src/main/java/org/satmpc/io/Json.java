package org.satmpc.io;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;

/** Building and printing JSON in which an infinite number is null. */
@SuppressWarnings("exports") // Only our own modules see this package.
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private Json() {}

  /** Returns a parser that refuses repeated keys and trailing text. */
  public static ObjectMapper strict() {
    return MAPPER;
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static JsonNode of(double value) {
    return Double.isFinite(value)
        ? JsonNodeFactory.instance.numberNode(value)
        : JsonNodeFactory.instance.nullNode();
  }

  public static ArrayNode of(double[] values) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    Arrays.stream(values).forEach(value -> array.add(of(value)));
    return array;
  }

  public static ArrayNode of(double[][] rows) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    Arrays.stream(rows).forEach(row -> array.add(of(row)));
    return array;
  }

  public static ArrayNode of(List<String> texts) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    texts.forEach(array::add);
    return array;
  }

  /** Prints a tree with one key on each line and a final line break. */
  public static String print(JsonNode tree) {
    return tree.toPrettyString() + "\n";
  }
}

package org.satmpc.tubefile;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;

/**
 * SHA-256 over the values of a tube file, so that layout, key order and the spelling of numbers do
 * not matter. It finds accidents, and is no signature.
 */
public final class Checksum {
  public static final String KEY = "checksum";

  private Checksum() {}

  public static String of(JsonNode tree) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      feed(tree, digest);
      return HexFormat.of().formatHex(digest.digest());
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("Every Java platform has SHA-256.", impossible);
    }
  }

  private static void feed(JsonNode node, MessageDigest digest) {
    if (node.isObject()) {
      digest.update((byte) '{');
      node.properties().stream()
          .filter(entry -> !entry.getKey().equals(KEY))
          .sorted(Map.Entry.comparingByKey())
          .forEachOrdered(
              entry -> {
                feed(entry.getKey(), digest);
                feed(entry.getValue(), digest);
              });
      digest.update((byte) '}');
    } else if (node.isArray()) {
      digest.update((byte) '[');
      node.forEach(item -> feed(item, digest));
      digest.update((byte) ']');
    } else if (node.isNumber()) {
      digest.update(
          ByteBuffer.allocate(9).put((byte) '#').putDouble(node.asDouble() + 0.0).array());
    } else {
      digest.update((byte) (node.isTextual() ? '"' : '!'));
      feed(node.asText(), digest);
    }
  }

  private static void feed(String text, MessageDigest digest) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    digest.update(ByteBuffer.allocate(4).putInt(bytes.length).array());
    digest.update(bytes);
  }
}

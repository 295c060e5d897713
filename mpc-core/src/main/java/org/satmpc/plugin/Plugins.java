package org.satmpc.plugin;

import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.function.Function;
import org.satmpc.error.InvalidProblemException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds providers through {@link ServiceLoader}. */
public final class Plugins {
  private static final Logger LOG = LoggerFactory.getLogger(Plugins.class);

  /** A loader that keeps failing is not asked for ever. */
  private static final int MAX_FAILURES = 20;

  private Plugins() {}

  /**
   * Returns the provider of a name, in any letter case, or refuses and lists the names there are.
   */
  public static <T> T named(Class<T> service, Function<T, String> nameOf, String key, String name) {
    Map<String, T> found = new TreeMap<>();
    // Hosts such as MATLAB load this library apart from the thread's context class loader.
    collect(ServiceLoader.load(service, service.getClassLoader()), nameOf, found);
    collect(ServiceLoader.load(service), nameOf, found);
    T provider = found.get(name.toLowerCase(Locale.ROOT));
    if (provider == null) {
      throw new InvalidProblemException(
          key
              + " is "
              + name
              + ", but no plugin has that name. Choose from "
              + String.join(", ", found.keySet())
              + ".");
    }
    return provider;
  }

  private static <T> void collect(
      ServiceLoader<T> loader, Function<T, String> nameOf, Map<String, T> found) {
    Iterator<T> providers = loader.iterator();
    for (int failures = 0; failures < MAX_FAILURES; failures++) {
      try {
        providers.forEachRemaining(
            provider ->
                found.putIfAbsent(nameOf.apply(provider).toLowerCase(Locale.ROOT), provider));
        return;
      } catch (ServiceConfigurationError broken) {
        LOG.warn("A plugin could not be loaded: {}", broken.getMessage());
      }
    }
  }
}

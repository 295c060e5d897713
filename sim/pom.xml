<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.satmpc</groupId>
    <artifactId>satmpc-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sim</artifactId>
  <description>Worlds, and the closed-loop Monte Carlo.</description>

  <dependencies>
    <dependency>
      <groupId>org.satmpc</groupId>
      <artifactId>mpc-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-interval</artifactId>
      <version>1.2</version>
    </dependency>
  </dependencies>
</project>

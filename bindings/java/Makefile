# Drives Maven for the top Makefile, which lists the targets. Maven alone needs none of this.

ROOT := $(abspath ../..)
LIBRARY_DIR ?= $(ROOT)/target/release
BUILD_DIR ?= $(ROOT)/target/java
DIST_DIR ?= $(ROOT)/target/dist
MVN ?= mvn
# jni or panama.
ROUTE ?= jni

VERSION := $(shell sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
JAR := $(BUILD_DIR)/myrmex-$(VERSION).jar
MAVEN := $(MVN) --batch-mode --no-transfer-progress -Dmyrmex.build="$(BUILD_DIR)" -Dmyrmex.prebuilt="$(LIBRARY_DIR)"
TOOLS := $(if $(JAVA_HOME),$(JAVA_HOME)/bin/)
NEWER_TOOLS = $$(cat "$(BUILD_DIR)/newer-jdk.txt")/bin/
JVM = $(if $(filter panama,$(ROUTE)),$(NEWER_TOOLS),$(TOOLS))java
FLAGS := --enable-native-access=ALL-UNNAMED -Dmyrmex.binding=$(ROUTE) -Dfile.encoding=UTF-8
QUICK := -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
STRICT := $(QUICK:%=-J%) -encoding UTF-8 -Xlint:all -Werror -d "$(BUILD_DIR)/lint"

.PHONY: jar test lint runner package toolchain

toolchain:
	@"$(TOOLS)javac" --version >/dev/null 2>&1 || \
		{ echo 'error: install JDK 17 or later (on Debian: apt-get install default-jdk-headless)' >&2; exit 1; }
	@command -v $(MVN) >/dev/null || { echo 'error: install Maven (on Debian: apt-get install maven)' >&2; exit 1; }

# Make's own prerequisites cannot have spaces in their paths.
jar: toolchain
	@if [ ! -f "$(BUILD_DIR)/built" ] || \
		[ -n "$$(find -L pom.xml src ../../include/myrmex.h "$(LIBRARY_DIR)"/libmyrmex.* -newer "$(BUILD_DIR)/built")" ]; then \
		$(MAVEN) --quiet -DskipTests package >&2 && touch "$(BUILD_DIR)/built"; fi

# The JVM prints what -Xcheck:jni finds to standard output, and goes on.
test: jar
	@status=0; $(MAVEN) surefire:test -Dmyrmex.tested="$(JAR)" -Dmyrmex.route=$(ROUTE) \
		$(if $(filter panama,$(ROUTE)),-Djvm="$(JVM)") >"$(BUILD_DIR)/$(ROUTE).log" 2>&1 || status=$$?; \
		cat "$(BUILD_DIR)/$(ROUTE).log"; exit $$status
	! grep -E 'WARNING( in native|: JNI)|Corrupted' "$(BUILD_DIR)/$(ROUTE).log"
	cd ../../tests/scenarios && "$(JVM)" $(FLAGS) $(QUICK) -Xcheck:jni -cp "$(JAR):$(BUILD_DIR)/test-classes" \
		myrmex.Scenarios >"$(BUILD_DIR)/$(ROUTE).txt"
	diff ../../tests/scenarios/expected.txt "$(BUILD_DIR)/$(ROUTE).txt"
	"$(JVM)" $(FLAGS) $(QUICK) -cp "$(JAR)" ../../examples/java/AntExperiment.java 1 >"$(BUILD_DIR)/example.txt"
	grep -F '203 rules' "$(BUILD_DIR)/example.txt"
	cd ../../examples/java && "$(JVM)" $(FLAGS) $(QUICK) -cp "$(JAR):." Roster.java >"$(BUILD_DIR)/roster.txt"
	grep -Ev '^(EARLY|LATE|NIGHT)( +[A-Z][a-z]+){7}$$' "$(BUILD_DIR)/roster.txt" | diff src/test/roster.txt -
	"$(JVM)" $(FLAGS) $(QUICK) -cp "$(JAR)" ../../examples/java/Ferry.java | diff src/test/ferry.txt -

lint: jar
	"$(TOOLS)javac" $(STRICT) -Xdoclint:all,-missing src/main/java/myrmex/*.java src/build/*.java \
		../../examples/java/*.java ../../benches/hosts/*.java
	"$(NEWER_TOOLS)javac" $(STRICT) -cp "$(BUILD_DIR)/lint" src/main/java22/myrmex/*.java
	$(CC) -std=c11 -Wall -Wextra -Werror -pedantic -fsyntax-only -I../../include -I"$(BUILD_DIR)/headers" \
		-I"$(NEWER_TOOLS)../include" -I"$(NEWER_TOOLS)../include/$(shell uname -s | tr A-Z a-z)" src/main/c/*.c

runner: jar
	@echo "'$(JVM)' $(FLAGS) -cp '$(JAR)'"

package: toolchain
	$(MAVEN) --quiet -Dmaven.test.skip=true -Pdocumented package
	mkdir -p "$(DIST_DIR)"
	cp "$(BUILD_DIR)"/myrmex-$(VERSION)*.jar "$(DIST_DIR)"
	cp pom.xml "$(DIST_DIR)/myrmex-$(VERSION).pom"

<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="tanks" guid="{satmpc-tanks}" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="tanks"/>
  <CoSimulation modelIdentifier="tanks" canHandleVariableCommunicationStepSize="true"/>
  <ModelVariables>
    <ScalarVariable name="upper" valueReference="0" initial="exact"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="lower" valueReference="1" causality="output" initial="exact"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="der(upper)" valueReference="2"><Real derivative="1"/></ScalarVariable>
    <ScalarVariable name="der(lower)" valueReference="3"><Real derivative="2"/></ScalarVariable>
    <ScalarVariable name="pump" valueReference="4" causality="input"><Real start="0.5" min="0" max="1"/></ScalarVariable>
    <ScalarVariable name="outlet" valueReference="5" causality="parameter" variability="fixed"><Real start="0.02"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="2"/></Outputs>
    <Derivatives><Unknown index="3"/><Unknown index="4"/></Derivatives>
    <InitialUnknowns><Unknown index="3"/><Unknown index="4"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>

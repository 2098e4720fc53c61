using System.Text.Json;
using System.Text.Json.Nodes;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Tests.Support;
using Json.Schema;

namespace Fabric.Tests.Node.Labs.Files;

public sealed class LabSchemaTests
{
    private static readonly string Text = File.ReadAllText(Repository.PathOf("Fabric.Node", "Labs", "Files", "lab.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    [Fact]
    public void Every_example_lab_fits_the_schema() =>
        Assert.All(Directory.GetFiles(Repository.PathOf("deploy", "labs"), "*.yml"),
            file => Assert.True(Fits(File.ReadAllText(file)), file));

    [Theory]
    [InlineData("steps: [{ wait: 10 }]")]
    [InlineData("steps: [{ join: { host: A } }]")]
    [InlineData("steps: [{ mark: {}, wait: 1s }]")]
    [InlineData("hosts: { A: { address: 10.0.0.1 } }")]
    [InlineData("devices: { R: { chassis: double } }")]
    public void What_the_reader_refuses_the_schema_does(string lab)
    {
        Assert.Throws<LabException>(() => LabFile.Read("a.yml", lab));
        Assert.False(Fits(lab));
    }

    /// <summary>The reader lists the keys that it knows when it meets another.</summary>
    [Fact]
    public void The_schema_has_just_the_keys_that_the_reader_knows()
    {
        var root = JsonNode.Parse(Text);
        var (parts, steps) = (root["$defs"], root["$defs"]["step"]["properties"]);
        Assert.Equal(StepReader.Names.Order(), steps.AsObject().Select(step => step.Key).Order());
        (string Lab, JsonNode Part)[] places =
        [
            ("x: 1", root), ("devices: { R: { x: 1 } }", parts["device"]), ("hosts: { A: { x: 1 } }", parts["host"]),
            ("igp: [{ x: 1 }]", parts["igp"]),
            .. StepReader.Names.Except(["wait", "mark"]).Select(name => ($"steps: [{{ {name}: {{ x: 1 }} }}]", steps[name])),
        ];
        Assert.All(places, place => Assert.Equal(
            Assert.Throws<LabException>(() => LabFile.Read("a.yml", place.Lab)).Message.Split("expected ")[1].Split(", ").Order(),
            place.Part["properties"].AsObject().Select(key => key.Key).Order()));
    }

    [Fact]
    public void A_configuration_may_be_pasted_into_a_lab_as_it_came()
    {
        var lab = LabFile.Read("a.yml", "devices:\r\n  R:\r\n    config: |\r\n       version 7.1.045\r\n      #\r\n      pim\r\n"
            + "        ---- More ----\e[16D                \e[16D timer hello 5\r\n      #\r\n       stp global enable\r\n");
        var plan = LabPlan.Of(lab);
        Assert.Contains("pim\n timer hello 5\n", plan.Devices[0].Configuration.Text);
        Assert.StartsWith("a.yml:9: warning: 'stp global enable'", Assert.Single(plan.Skipped));
    }

    private static bool Fits(string lab) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(JsonOf(YamlReader.Read("a.yml", lab)))).IsValid;

    private static object JsonOf(YamlValue value) => value switch
    {
        { Pairs: { } pairs } => pairs.ToDictionary(pair => pair.Key.Text(), pair => JsonOf(pair.Value)),
        { Items: { } items } => items.Select(JsonOf).ToList(),
        { Scalar: "" } => null,
        _ => bool.TryParse(value.Scalar, out var flag) ? flag
            : value.Scalar.Length < 12 && decimal.TryParse(value.Scalar, out var number) ? number
            : value.Scalar,
    };
}

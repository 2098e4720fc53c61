namespace Fabric.Node.Labs.Files;

/// <summary>A mapping with a fixed set of keys. Any other key is refused, so that a misspelt one cannot weaken a check.</summary>
internal sealed class YamlFields
{
    private readonly YamlValue map;
    private readonly Dictionary<string, YamlValue> values = [];

    public YamlFields(YamlValue map, string[] known)
    {
        this.map = map;
        foreach (var (key, value) in map.Map())
        {
            if (!known.Contains(key.Text()))
                throw key.Wrong($"unknown key '{key}'; expected {(known.Length == 0 ? "none" : string.Join(", ", known))}");
            values[key.Text()] = value;
        }
    }

    public YamlValue this[string key] => Optional(key) ?? throw Wrong($"'{key}' is missing");

    public YamlValue? Optional(string key) => values.GetValueOrDefault(key);

    public LabException Wrong(string cause) => map.Wrong(cause);
}

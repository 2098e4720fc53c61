using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Fabric.Node.Labs.Files;

/// <summary>Builds <see cref="YamlValue"/>s from the parser's events, and refuses a document as soon as it passes a limit.</summary>
internal sealed class YamlReader
{
    public const int MaxDepth = 16;
    public const int MaxValues = 200_000;
    public const int MaxAliases = 1_000;

    private readonly string file;
    private readonly Parser parser;
    private readonly Dictionary<AnchorName, YamlValue> anchors = [];
    private int values;
    private int aliases;
    private int line = 1;

    private YamlReader(string file, string text) => (this.file, parser) = (file, new(new StringReader(text)));

    public static YamlValue Read(string file, string text)
    {
        var reader = new YamlReader(file, text);
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error) when (error.Message.Contains(" tab ", StringComparison.Ordinal))
        {
            // The scanner points at the start of the mapping or the text that holds the tab.
            var first = (int)error.Start.Line - 1;
            var index = Array.FindIndex(text.ReplaceLineEndings("\n").Split('\n'), first, line => line.TrimStart(' ') is ['\t', ..]);
            throw LabException.At(file, Math.Max(index, first) + 1, "not valid YAML: indent with spaces, and not with a tab");
        }
        catch (YamlException error)
        {
            throw LabException.At(file, error.Start.Line, $"not valid YAML: {error.Message}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner fails in this way on some unclosed brackets and bad escapes.
            throw LabException.At(file, reader.line, "not valid YAML, here or just below");
        }
    }

    private YamlValue ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _)) throw LabException.At(file, 1, "the file is empty");
        var root = ReadValue(depth: 0);
        parser.Consume<DocumentEnd>();
        return parser.Accept<DocumentStart>(out var second) ? throw LabException.At(file, second.Start.Line, "a file holds one lab") : root;
    }

    private YamlValue ReadValue(int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var value = new YamlValue(file, line = (int)next.Start.Line);
        if (depth > MaxDepth) throw value.Wrong($"nested more than {MaxDepth} deep");

        var before = values++;
        value = next switch
        {
            // The text of a block begins on the line after its | or >.
            Scalar { Style: ScalarStyle.Literal or ScalarStyle.Folded } block => value with { Scalar = block.Value, Line = line + 1 },
            Scalar { Style: ScalarStyle.Plain, Value: "~" or "null" } => value with { Scalar = "" },
            Scalar scalar => value with { Scalar = scalar.Value },
            SequenceStart => value with { Items = ReadItems(depth + 1) },
            MappingStart => value with { Pairs = ReadPairs(depth + 1) },
            AnchorAlias alias => Resolve(alias, value),
            _ => throw value.Wrong("not valid YAML"),
        };
        if (values > MaxValues) throw LabException.At(file, line, $"more than {MaxValues} values");
        if (next is NodeEvent { Anchor.IsEmpty: false } node) anchors[node.Anchor] = value with { Size = values - before };
        return value;
    }

    private YamlValue Resolve(AnchorAlias alias, YamlValue place)
    {
        if (++aliases > MaxAliases) throw place.Wrong($"more than {MaxAliases} aliases");
        var value = anchors.GetValueOrDefault(alias.Value) ?? throw place.Wrong($"the alias '{alias.Value}' has no anchor before it");
        values += value.Size;
        return value;
    }

    private List<YamlValue> ReadItems(int depth)
    {
        var items = new List<YamlValue>();
        while (!parser.TryConsume<SequenceEnd>(out _)) items.Add(ReadValue(depth));
        return items;
    }

    private List<(YamlValue, YamlValue)> ReadPairs(int depth)
    {
        var (pairs, keys) = (new List<(YamlValue, YamlValue)>(), new HashSet<string>());
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue(depth);
            if (!keys.Add(key.Text())) throw key.Wrong($"'{key}' is given twice");
            pairs.Add((key, ReadValue(depth)));
        }

        return pairs;
    }
}

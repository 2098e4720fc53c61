using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;

namespace Fabric.Node.Labs.Files;

/// <summary>Reads a lab's steps, in their order, and checks what they name against its network.</summary>
internal sealed class StepReader(Lab lab)
{
    public const int MaxCount = 100_000;
    public const int MaxSources = 1_000;
    public const int MaxRate = 1_000_000;

    private readonly HashSet<(CardAction, string Device, CardName)> stopped = [];

    public static IReadOnlyList<string> Names { get; } =
    [
        "join", "leave", "send", "stop", "inject", "wait", "configure", "run", "link", "kill", "start", "freeze", "thaw", "partition",
        "heal", "display", "flowing", "silent", "explain", "mark", "intact", "wire",
    ];

    public Step Read(YamlValue item)
    {
        if (item.Pairs is not [var (key, value)]) throw item.IsNot("one step, such as 'wait: 10s'");
        var step = key.Text() switch
        {
            "join" => Join(value.Fields("host", "group", "sources", "exclude", "count")),
            "leave" => Leave(value.Fields("host", "group", "count")),
            "send" => Send(value.Fields("host", "group", "rate", "size", "ttl", "count")),
            "stop" => Stop(value.Fields("host", "group", "count")),
            "inject" => Inject(value.Fields("host", "frame")),
            "wait" => new WaitStep(value.Duration()),
            "configure" => Configure(value.Fields("device", "lines", "refused")),
            "run" => Run(value.Fields("device", "command")),
            "link" => Link(value.Fields("end", "state")),
            "kill" => Card(CardAction.Kill, value),
            "start" => Card(CardAction.Start, value),
            "freeze" => Card(CardAction.Freeze, value),
            "thaw" => Card(CardAction.Thaw, value),
            "partition" => Partition(value.Fields("device", "cards")),
            "heal" => new PartitionStep(Redundant(value.Fields("device")["device"]), []),
            "display" => Display(value.Fields("device", "command", "shows", "lacks", "within")),
            "flowing" => Flowing(value.Fields("host", "group", "from", "count", "within")),
            "silent" => Silent(value.Fields("host", "group", "from", "count", "within", "for")),
            "explain" => Explain(value.Fields("host", "group", "from", "cause", "at", "mend")),
            "mark" => Mark(value),
            "intact" => Intact(value.Fields("host", "group", "from", "count", "lost", "duplicates")),
            "wire" => (Step)Wire(value.Fields("end", "message", "min", "max", "direction", "group", "count", "within")),
            _ => throw key.Wrong($"unknown step '{key}'; expected {string.Join(", ", Names.SkipLast(1))} or {Names[^1]}"),
        };
        return step with { Line = key.Line, Text = $"{key}: {value}" };
    }

    private static TimeSpan Within(YamlFields fields) => fields.Optional("within")?.Duration() ?? TimeSpan.FromSeconds(10);

    private static int? Packets(YamlFields fields, string key) => fields.Optional(key)?.Number(0, int.MaxValue);

    private static GroupRange Groups(YamlFields fields)
    {
        var groups = new GroupRange(fields["group"].Group(), fields.Optional("count")?.Number(1, MaxCount) ?? 1);
        return groups.Last.IsMulticast ? groups : throw fields["count"].Wrong("the groups run past the last multicast address");
    }

    private static List<OutputBlock> Blocks(YamlValue? blocks) =>
        [.. (blocks?.OneOrMore() ?? []).Select(block => OutputBlock.Of(block.Text()) ?? throw block.IsNot("a line to look for"))];

    private static CardName NameOfCard(YamlValue value) => CardName.Parse(value.Text()) ?? throw value.IsNot(CardName.Choices);

    private static MarkStep Mark(YamlValue value)
    {
        value.Fields();
        return new();
    }

    /// <summary>A host that joins or sends, and so needs an address of the group's family.</summary>
    private LabHost Speaker(YamlFields fields, string key = "host")
    {
        var (host, family) = (lab.Host(fields[key]), fields["group"].Group().Family);
        return host.Speaks(family) ? host : throw fields[key].Wrong($"{host.Name} has no {family} address");
    }

    private JoinStep Join(YamlFields fields)
    {
        var (groups, include, exclude) = (Groups(fields), fields.Optional("sources"), fields.Optional("exclude"));
        if (include is not null && exclude is not null) throw exclude.Wrong("a join has 'sources' or 'exclude', not both");
        var sources = (include ?? exclude)?.OneOrMore() ?? [];
        if (sources.Count > MaxSources) throw fields.Wrong($"more than {MaxSources} sources");
        if (include is not null && sources.Count == 0) throw include.Wrong("'sources' is empty");
        if (sources.FirstOrDefault(source => source.Unicast().Family != groups.First.Family) is { } other)
            throw other.IsNot($"an {groups.First.Family} address, as the group is");
        return new(Speaker(fields), groups, new SourceFilter(include is null, [.. sources.Select(source => source.Unicast())]));
    }

    private LeaveStep Leave(YamlFields fields) => new(Speaker(fields), Groups(fields));

    private SendStep Send(YamlFields fields)
    {
        var groups = Groups(fields);
        var shape = new StreamShape(
            fields.Optional("rate")?.Fraction(0.01, MaxRate) ?? 10,
            fields.Optional("size")?.Number(DataPacket.MinSize, DataPacket.MaxSize(groups.First.Family)) ?? 64,
            (byte)(fields.Optional("ttl")?.Number(1, byte.MaxValue) ?? 64));
        return shape.Rate * groups.Count <= MaxRate
            ? new(Speaker(fields), groups, shape)
            : throw fields.Wrong($"more than {MaxRate} packets/s");
    }

    private StopStep Stop(YamlFields fields) => new(Speaker(fields), Groups(fields));

    private InjectStep Inject(YamlFields fields)
    {
        var hex = string.Concat(fields["frame"].Text().Where(digit => !char.IsWhiteSpace(digit)));
        return hex.Length % 2 == 0 && hex.Length / 2 is >= 14 and <= End.Mtu + 18 && hex.All(char.IsAsciiHexDigit)
            ? new(lab.Host(fields["host"]), Convert.FromHexString(hex))
            : throw fields["frame"].IsNot($"an Ethernet frame of 14 to {End.Mtu + 18} bytes in hex");
    }

    private ConfigureStep Configure(YamlFields fields) => new(
        lab.Device(fields["device"]).Name,
        string.Join('\n', fields["lines"].OneOrMore().Select(line => line.Text())),
        fields.Optional("refused")?.Choice(("true", true), ("false", false)) ?? false);

    private RunStep Run(YamlFields fields) => new(lab.Device(fields["device"]).Name, fields["command"].Text().Trim());

    private LinkStep Link(YamlFields fields) =>
        new(lab.CabledEnd(fields["end"]), fields["state"].Choice(("up", LinkState.Up), ("down", LinkState.Down), ("cut", LinkState.Cut)));

    private CardStep Card(CardAction action, YamlValue value)
    {
        var fields = value.Fields("device", "card");
        var device = lab.Device(fields["device"]);
        var card = NameOfCard(fields["card"]);
        if (card.Kind is CardKind.StandbyMpu && !device.IsRedundant)
            throw value.Wrong($"{device.Name} is not redundant, so it has no standby");
        if (action.Undoes is not { } earlier) stopped.Add((action, device.Name, card));
        else if (card.IsByRole && !stopped.Contains((earlier, device.Name, card)))
            throw value.Wrong($"no earlier {earlier.ToString().ToLowerInvariant()} step names the {fields["card"]} of {device.Name}");
        return new(action, device.Name, card);
    }

    private PartitionStep Partition(YamlFields fields) => fields["cards"].OneOrMore() is [_, ..] cards
        ? new(Redundant(fields["device"]), [.. cards.Select(NameOfCard)])
        : throw fields["cards"].IsNot("at least one card");

    private string Redundant(YamlValue name) => lab.Device(name) is { IsRedundant: true } device
        ? device.Name
        : throw name.Wrong($"{name} is not redundant, so its cards are one process and cannot be parted");

    private DisplayCheck Display(YamlFields fields)
    {
        var (shows, lacks) = (Blocks(fields.Optional("shows")), Blocks(fields.Optional("lacks")));
        if (shows.Count + lacks.Count == 0) throw fields.Wrong("a display needs 'shows' or 'lacks'");
        return new(lab.Device(fields["device"]).Name, fields["command"].Text().Trim(), shows, lacks, Within(fields));
    }

    private Flow Flow(YamlFields fields) =>
        new(lab.Host(fields["host"]).Name, Groups(fields), fields.Optional("from") is null ? null : Speaker(fields, "from").Name);

    private FlowingCheck Flowing(YamlFields fields) => new(Flow(fields), Within(fields));

    private SilentCheck Silent(YamlFields fields) =>
        new(Flow(fields), fields.Optional("for")?.Duration() ?? TimeSpan.FromSeconds(3), Within(fields));

    private ExplainCheck Explain(YamlFields fields)
    {
        var (group, at) = (fields["group"].Group(), fields.Optional("at"));
        if (!group.IsRoutableGroup) throw fields["group"].IsNot("a group that routers forward");
        var cause = fields.Optional("cause")?.Choice([.. Enum.GetValues<Cause>().Select(each => (Page.Name(each), each))]) ?? Cause.None;
        var node = at is null ? null : lab.Hosts.FirstOrDefault(host => host.Name == at.Text())?.Name ?? lab.Device(at).Name;
        var mends = fields.Optional("mend")?.Choice(("true", true), ("false", false)) ?? false;
        return cause is Cause.None && (mends || at is not null) ? throw fields.Wrong("'at' and 'mend' need a 'cause'")
            : new(Speaker(fields), new(Speaker(fields, "from").SourceAddress(group.Family), group), cause, node, mends);
    }

    private IntactCheck Intact(YamlFields fields) =>
        new(Flow(fields) with { From = Speaker(fields, "from").Name }, Packets(fields, "lost") ?? 0, Packets(fields, "duplicates") ?? 0);

    private WireCheck Wire(YamlFields fields)
    {
        var (min, max) = (Packets(fields, "min"), Packets(fields, "max"));
        if ((min ?? max) is null) throw fields.Wrong("a wire check needs 'min' or 'max'");
        if (min > max) throw fields["min"].Wrong("'min' is above 'max'");

        var message = fields["message"].Choice([.. Enum.GetValues<Message>().Select(message => (message.Word, message))]);
        var direction = fields.Optional("direction")?.Choice(("out", Direction.Out), ("in", Direction.In)) ?? Direction.Out;
        GroupRange? groups = (fields.Optional("group") ?? fields.Optional("count")) is null ? null
            : message is Message.PimHello or Message.PimDf ? throw fields.Wrong($"a {message.Word} names no group")
            : message is Message.Gre && Address.TryParse(fields["group"].Scalar, out var to) && to.IsUnicast ? new(to, 1)
            : Groups(fields);
        return new(lab.CabledEnd(fields["end"]), direction, message, groups, min ?? 0, max, Within(fields));
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
using Fabric.Dataplane.Hosting;
using Fabric.Node.CommandLine;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Hosts;

/// <summary>One card of a <see cref="ChassisFile"/>.</summary>
/// <param name="Address">Where it listens for the other cards.</param>
/// <param name="Ports">The network device of each of a line card's ports.</param>
internal sealed record CardPlace(IPEndPoint Address, IReadOnlyDictionary<InterfaceName, string> Ports)
{
    /// <summary>A line card's address on the fabric link.</summary>
    public Address? Fabric { get; init; }

    public bool IsSameAs(CardPlace other) =>
        Address.Equals(other.Address) && Fabric == other.Fabric && Ports.ToHashSet().SetEquals(other.Ports);
}

/// <summary>The cards of a chassis that spans hosts, and where each is. Every host has a copy. See docs/hosts.md.</summary>
internal sealed record ChassisFile(string Path, string Name, string Certificates, IReadOnlyDictionary<CardId, CardPlace> Cards)
{
    private const int MaxBytes = 1 << 20, MaxName = 32, FirstPort = 7400, MaxDeviceName = 15;

    /// <summary>What the state directories and kernel devices of every host know the chassis by.</summary>
    public uint Id => BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(Name)));

    /// <summary>Each line card's address on the fabric link, by slot; null if they share a host and have none.</summary>
    public Dictionary<int, Address>? Linked => Cards.Values.Any(place => place.Fabric is not null)
        ? Cards.Where(card => card.Value.Fabric is not null).ToDictionary(card => card.Key.Slot, card => card.Value.Fabric!.Value)
        : null;

    /// <exception cref="RefusedException">The file cannot be read, or is wrong.</exception>
    public static ChassisFile Read(string path) => Parse(path, TextOf(path));

    public static string TextOf(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[new FileInfo(path).Length is > 0 and < MaxBytes and var known ? known + 1 : MaxBytes];
            var length = reader.ReadBlock(text);
            return length < MaxBytes ? new(text, 0, length) : throw new RefusedException($"{path} is too large for a chassis file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusedException($"The chassis file '{path}' cannot be read: {error.Message}");
        }
    }

    public static ChassisFile Parse(string path, string text)
    {
        try
        {
            var root = YamlReader.Read(path, text).Fields("name", "certificates", "cards");
            var name = root["name"].Text();
            if (name.Length > MaxName || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.'))
                throw root["name"].IsNot($"a name of up to {MaxName} letters, digits, dots and dashes");
            var folder = root.Optional("certificates")?.Text() ?? "certificates";
            if (folder.Contains('\0')) throw root["certificates"].IsNot("a directory");
            var home = System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;
            return new(path, name, System.IO.Path.GetFullPath(folder, home), ReadCards(root["cards"]));
        }
        catch (LabException error)
        {
            throw new RefusedException(error.Message);
        }
    }

    /// <summary>Why a card that runs by this file cannot go on by a newer one; null if it can.</summary>
    public string? WhyNotLive(ChassisFile next, CardId card)
    {
        if ((Name, Certificates) != (next.Name, next.Certificates)) return "the name or the certificates' directory has changed";
        if (next.Cards.ContainsKey(card) && (Linked is null) != (next.Linked is null)) return "the fabric link has come or gone";
        return next.Cards.TryGetValue(card, out var place) && Cards.TryGetValue(card, out var was) && !place.IsSameAs(was)
            ? "its own addresses or ports have changed"
            : null;
    }

    private static SortedDictionary<CardId, CardPlace> ReadCards(YamlValue map)
    {
        SortedDictionary<CardId, CardPlace> cards = [];
        foreach (var (key, value) in map.Map())
        {
            var card = ReadCard(key);
            var fields = card.Role is CardRole.Mpu ? value.Fields("address") : value.Fields("address", "fabric", "ports");
            var place = new CardPlace(ReadAddress(fields["address"], card), card.Role is CardRole.Mpu ? [] : ReadPorts(fields, card));
            if (fields.Optional("fabric") is { } fabric) place = place with { Fabric = ReadFabric(fabric, card, place) };
            foreach (var (other, taken) in cards)
            {
                if (Clash(place, other, taken) is { } cause) throw key.Wrong($"{card} {cause}");
            }

            cards[card] = place;
        }

        return cards.ContainsKey(CardId.Mpu(0)) || cards.ContainsKey(CardId.Mpu(1)) ? cards : throw map.Wrong("a chassis needs an MPU");
    }

    private static string? Clash(CardPlace place, CardId other, CardPlace taken)
    {
        if (place.Address.Equals(taken.Address)) return $"has the address and port of {other}";
        if (IPAddress.IsLoopback(place.Address.Address) != IPAddress.IsLoopback(taken.Address.Address))
            return $"and {other} cannot reach each other, since only one has a loopback address";
        if (place.Ports.Count == 0 || taken.Ports.Count == 0) return null;
        var isBeside = place.Address.Address.Equals(taken.Address.Address);
        if (!isBeside && (place.Fabric is null || taken.Fabric is null)) return $"is not on the host of {other}, so both need 'fabric'";
        if (place.Fabric is not null || taken.Fabric is not null)
            return isBeside || place.Fabric == taken.Fabric ? $"shares a host with {other}, which a fabric link does not allow" : null;
        return place.Ports.Values.Intersect(taken.Ports.Values).FirstOrDefault() is { } device ? $"has '{device}' of {other}" : null;
    }

    private static CardId ReadCard(YamlValue key)
    {
        CardId[] all = [CardId.Mpu(0), CardId.Mpu(1), .. Enumerable.Range(0, InterfaceName.MaxSlot + 1).Select(CardId.LineCard)];
        return Array.FindIndex(all, card => card.ToString() == key.Scalar) is >= 0 and var index
            ? all[index]
            : throw key.IsNot($"mpu-0, mpu-1, or line-card-N with a slot up to {InterfaceName.MaxSlot}");
    }

    /// <summary>Each card has a default port of its own, so any may share a host.</summary>
    private static IPEndPoint ReadAddress(YamlValue value, CardId card)
    {
        const string Expected = "an IPv4 address of its host, such as 10.0.0.1 or 10.0.0.1:7400";
        var parts = value.Text().Split(':');
        if (parts.Length > 2 || !IPAddress.TryParse(parts[0], out var host) || host.ToString() != parts[0]
            || host.GetAddressBytes() is not [> 0 and < 224, _, _, _])
        {
            throw value.IsNot(Expected);
        }

        var usual = FirstPort + card.Slot + (card.Role is CardRole.Mpu ? 0 : 10);
        return new(host, parts is [_, var port] ? (value with { Scalar = port }).Number(1, IPEndPoint.MaxPort) : usual);
    }

    private static Address ReadFabric(YamlValue value, CardId card, CardPlace place)
    {
        if (card.Slot >= IFabricLink.Width) throw value.Wrong($"with a fabric link, slots go up to {IFabricLink.Width - 1}");
        if (place.Ports.Keys.GroupBy(port => port.Bits % IFabricLink.Width).FirstOrDefault(same => same.Count() > 1) is { } clash)
            throw value.Wrong($"the last numbers of {string.Join(" and ", clash)} must differ modulo {IFabricLink.Width}");
        return value.Unicast() is { Family: Family.IPv4 } address ? address : throw value.IsNot("an IPv4 address");
    }

    private static Dictionary<InterfaceName, string> ReadPorts(YamlFields fields, CardId card)
    {
        Dictionary<InterfaceName, string> ports = [];
        foreach (var (key, value) in fields["ports"].Map())
        {
            if (!InterfaceName.TryParse(key.Text(), out var port) || port.Slot != card.Slot)
                throw key.IsNot($"a port of {card}, such as GigabitEthernet{card.Slot}/0/1");
            if (value.Text().Length > MaxDeviceName || value.Text().Any(char.IsControl)) throw value.IsNot("a network device's name");
            if (ports.ContainsValue(value.Text()) || !ports.TryAdd(port, value.Text()))
                throw key.Wrong("that port or that device is given twice");
        }

        return ports.Count > 0 ? ports : throw fields.Wrong($"{card} needs a port");
    }
}

using System.CommandLine;
using System.Text.Json;
using Fabric.Node.Captures;
using Fabric.Protocols.Commands;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric decode</c>: a line for each control packet of a capture. A bad packet is no failure, but a bad file is.</summary>
internal static class DecodeCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A pcap or pcapng file." };
        var json = new Option<bool>("--json") { Description = "Write a JSON object on each line." };
        var command = new Command("decode", "Show what the router makes of each control packet in a capture.") { file, json };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(file), parsed.GetValue(json), Console.Out));
        return command;
    }

    public static void Run(string path, bool json, TextWriter output)
    {
        if (!File.Exists(path)) throw new RefusedException($"{path}: {(Directory.Exists(path) ? "is a directory" : "no such file")}.");
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        var (decoder, number) = (new FrameDecoder(), 0L);
        try
        {
            foreach (var frame in CaptureReader.Read(stream))
            {
                number++;
                foreach (var decoded in decoder.Decode(frame)) output.Write(json ? Json(number, decoded) : Text(number, decoded));
            }
        }
        catch (InvalidDataException damage)
        {
            throw new RefusedException($"{path}: {(number > 0 ? $"after frame {number}: " : "")}{damage.Message.TrimEnd('.')}.");
        }
    }

    private static string Json(long number, Decoded decoded)
    {
        var line = new OrderedDictionary<string, object?> { ["frame"] = number };
        line[decoded.Error is null ? "message" : "error"] = decoded.Error ?? decoded.Message;
        if (decoded.Packet is { } packet) (line["from"], line["to"]) = (packet.Source, packet.Destination);
        if (decoded.Vlans.Count > 0) line["vlans"] = decoded.Vlans;
        foreach (var field in FieldsOf(decoded).EnumerateObject()) line[field.Name] = field.Value;
        return DisplayJson.Of(line);
    }

    private static string Text(long number, Decoded decoded)
    {
        var vlans = string.Concat(decoded.Vlans.Select(vlan => $" vlan {vlan}"));
        var ends = decoded.Packet is { } packet ? $" {packet.Source} > {packet.Destination}" : "";
        return $"{number}{vlans}{ends} {decoded.Message ?? $"error: {decoded.Error}"} {Words(FieldsOf(decoded))}".TrimEnd() + "\n";
    }

    private static JsonElement FieldsOf(Decoded decoded) => JsonElement.Parse(DisplayJson.Of(decoded.Fields ?? new()));

    /// <summary>A flag that is set is its name. One that is clear, an absent option and an empty list are left out.</summary>
    private static string Words(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => string.Join(' ',
            from field in value.EnumerateObject()
            let name = JsonNamingPolicy.KebabCaseLower.ConvertName(field.Name)
            where field.Value.GetRawText() is not ("null" or "false" or "[]")
            select field.Value.ValueKind switch
            {
                JsonValueKind.True => name,
                JsonValueKind.Array or JsonValueKind.Object => $"{name}=[{Words(field.Value)}]",
                _ => $"{name}={field.Value}",
            }),
        JsonValueKind.Array => string.Join(", ", value.EnumerateArray().Select(Words)),
        _ => $"{value}",
    };
}

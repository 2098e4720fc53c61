using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fabric.Node.Chassis;

/// <summary>Files that several processes share: each is replaced whole, and a lock ends with the process that holds it.</summary>
internal static class StateFile
{
    private const int WouldBlock = 11, NoSpace = 28;

    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static T ReadJson<T>(string path) =>
        JsonSerializer.Deserialize<T>(File.ReadAllBytes(path), Json) ?? throw new JsonException("It is empty.");

    public static void WriteJson<T>(string path, T value, bool durable) =>
        Write(path, JsonSerializer.SerializeToUtf8Bytes(value, Json), durable);

    /// <summary>Only the owner may read the file. A durable one is on the disk before it takes the old one's place.</summary>
    public static void Write(string path, byte[] bytes, bool durable)
    {
        var temporary = $"{path}.{Environment.ProcessId}.new";
        try
        {
            using (var file = new FileStream(temporary, Private(FileMode.Create)))
            {
                file.Write(bytes);
                file.Flush(durable);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (IOException)
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Cards find each other by their reports, so on a full disk one is written over the last, in the block that it has.</summary>
    public static void WriteReport(string path, CardReport report)
    {
        try
        {
            WriteJson(path, report, durable: false);
        }
        catch (IOException error) when (error.HResult == NoSpace && File.Exists(path))
        {
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            var text = JsonSerializer.Serialize(report, Json).PadRight((int)RandomAccess.GetLength(file));
            RandomAccess.Write(file, System.Text.Encoding.UTF8.GetBytes(text), 0);
        }
    }

    /// <summary>Removes what a process that has ended was in the middle of writing.</summary>
    public static void RemoveUnfinished(string folder, int processId)
    {
        foreach (var file in Directory.GetFiles(folder, $"*.{processId}.new")) File.Delete(file);
    }

    /// <summary>Null if another process still holds the lock after that long.</summary>
    public static IDisposable? Lock(string path, TimeSpan patience)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < patience; Thread.Sleep(5))
        {
            try
            {
                return new FileStream(path, Private(FileMode.OpenOrCreate));
            }
            catch (IOException error) when (error.HResult == WouldBlock)
            {
            }
        }

        return null;
    }

    public static bool IsLocked(string path)
    {
        try
        {
            if (File.Exists(path)) File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            return true;
        }
    }

    private static FileStreamOptions Private(FileMode mode)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows()) options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return options;
    }
}

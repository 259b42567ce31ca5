BeforeAll {
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:version = (Import-PowerShellDataFile -LiteralPath (Get-RepositoryPath out/Sola/Sola.psd1)).ModuleVersion
    $script:package = Get-RepositoryPath "out/Sola.$version.nupkg"
    $null = Invoke-ScriptFile (Get-RepositoryPath build.ps1) 'Package'

    function Get-EmptyHome([string] $Name) {
        if ($IsWindows) {
            Set-ItResult -Skipped -Because 'on Windows the test cannot be kept out of the real home.'
        }
        $folder = (New-Item (Join-Path $TestDrive $Name) -ItemType Directory).FullName

        # Without this folder, PSResourceGet keeps its list of repositories in the current one.
        $null = New-Item "$folder/.local/share" -ItemType Directory
        @{
            HOME            = $folder
            XDG_DATA_HOME   = "$folder/.local/share"
            XDG_CONFIG_HOME = "$folder/.config"
            XDG_CACHE_HOME  = "$folder/.cache"
            PSModulePath    = ''
        }
    }
}

Describe 'The module package' {
    BeforeAll {
        [IO.Compression.ZipFile]::ExtractToDirectory($package, "$TestDrive/unpacked")
    }

    It 'holds <_>' -ForEach @(
        'LICENSE', 'THIRD-PARTY-NOTICES.txt', 'Notices/SkiaSharp.txt', 'Notices/ScottPlot.txt'
        'lib/runtimes/linux-x64/native/libSkiaSharp.so', 'lib/runtimes/linux-arm64/native/libSkiaSharp.so'
        'lib/runtimes/win-x64/native/libSkiaSharp.dll', 'lib/runtimes/win-arm64/native/libSkiaSharp.dll'
    ) {
        "$TestDrive/unpacked/$_" | Should -Exist
    }

    It 'holds a macOS library for both x64 and Arm' {
        # The header of a universal binary: its magic number, the count, and each processor type 20 bytes apart.
        $library = [IO.File]::ReadAllBytes("$TestDrive/unpacked/lib/runtimes/osx/native/libSkiaSharp.dylib")
        $header = [Convert]::ToHexString($library, 0, 32)
        $header | Should -Match '^CAFEBABE0000000201000007.{32}0100000C$'
    }

    It 'has a notice for every assembly that is not its own' {
        $notices = Get-Content -LiteralPath "$TestDrive/unpacked/THIRD-PARTY-NOTICES.txt" -Raw
        $foreign = (Get-ChildItem -LiteralPath "$TestDrive/unpacked/lib" -Filter *.dll).Name -notlike 'Sola.*'
        $foreign | Should -Contain MathNet.Numerics.dll
        $foreign.Where{ -not $notices.Contains($_) } | Should -BeNullOrEmpty
    }

    It 'installs from a local repository into an empty home, and runs the main job there' {
        $environment = Get-EmptyHome 'new user'
        $repository = (New-Item "$TestDrive/repository" -ItemType Directory).FullName
        Copy-Item -LiteralPath $package -Destination $repository
        $null = Invoke-ChildShell -NoImport -Environment $environment -ArgumentList $repository {
            Register-PSResourceRepository -Name Local -Uri $args[0] -Trusted
            Install-PSResource Sola -Repository Local -Quiet
        }

        Copy-SampleData $environment.HOME
        $location, $count, $noise, $synopsis = Invoke-ChildShell -NoImport -Environment $environment {
            Set-Location ~
            $inversions = 1, 2 | New-SolaTarget -Quantity vx, vy -Fwhm 15 -DepthFwhm 2 |
                Invoke-SolaInversion -Kernel kernels.fits -Noise noise.fits -NoiseLevel 30 3>$null
            $inversions | Get-SolaMap -TravelTime (Get-SolaTravelTime tau.fits) 3>$null | Export-SolaData flows.fits
            $inversions[0] | Get-SolaAveragingKernel | Export-SolaPlot kernel.png
            $maps = Import-SolaData flows.fits
            (Get-Module Sola).ModuleBase, $maps.Count, "$($maps[3].Noise)", (Get-Help Get-SolaMap).Synopsis
        }
        $location | Should -Be "$($environment.XDG_DATA_HOME)/powershell/Modules/Sola/$version"
        $count | Should -Be 4
        [Math]::Abs([double] $noise - 30) | Should -BeLessThan 0.03
        $synopsis | Should -Match '\.$'
        "$($environment.HOME)/kernel.png" | Should -Exist
    }

    It 'is installed for the user by the Install task, which leaves no repository registered' {
        $environment = Get-EmptyHome developer
        $environment.XDG_DATA_HOME = $null
        $null = Invoke-ScriptFile (Get-RepositoryPath build.ps1) 'Install' $environment
        Invoke-ChildShell -NoImport -Environment $environment {
            "$((Get-InstalledPSResource Sola).Version)"
            (New-SolaTarget -Depth 2 -DepthFwhm 1).Depth
            (Get-PSResourceRepository).Name
        } | Should -Be $version, 2, PSGallery
    }

    It 'is installed where PowerShell looks when XDG_DATA_HOME is moved, over the same version' {
        $environment = Get-EmptyHome moved
        $environment.XDG_DATA_HOME = "$($environment.HOME)/elsewhere"
        $folder = "$($environment.XDG_DATA_HOME)/powershell/Modules/Sola/$version"
        $stale = New-Item "$folder/stale.txt" -Force
        $null = Invoke-ScriptFile (Get-RepositoryPath build.ps1) 'Install' $environment
        Invoke-ChildShell -NoImport -Environment $environment {
            (New-SolaTarget -Depth 2 -DepthFwhm 1).Depth
            (Get-Module Sola).ModuleBase
        } | Should -Be 2, $folder
        $stale.FullName | Should -Not -Exist
    }
}

Describe 'The library package' {
    It 'holds the licence, and the comments that give the units' {
        $library = Get-RepositoryPath "out/nuget/Sola.Core.$version.nupkg"
        [IO.Compression.ZipFile]::ExtractToDirectory($library, "$TestDrive/core")
        "$TestDrive/core/LICENSE" | Should -Exist
        "$TestDrive/core/lib/net10.0/Sola.Core.xml" | Should -FileContentMatch 'The depth aimed for, in Mm'
    }

    It 'builds and runs the C# example' {
        $project = (New-Item "$TestDrive/library" -ItemType Directory).FullName
        Get-ChildItem -LiteralPath (Get-RepositoryPath examples/Library) -File | Copy-Item -Destination $project
        Copy-SampleData $project

        # Into a package folder of its own, since NuGet would otherwise keep using an earlier build of this version.
        $null = Invoke-Checked dotnet 'restore', $project, '--packages', "$TestDrive/packages",
            '--source', (Get-RepositoryPath out/nuget), '--source', (Get-PackageFile .),
            '-p:NuGetAudit=false', '-p:RestoreAdditionalProjectSources='
        $null = Invoke-Checked dotnet 'build', $project, '--no-restore', '--disable-build-servers',
            '--output', "$project/built", '-warnaserror'
        $lines = Invoke-Checked dotnet "$project/built/Library.dll", "$project/kernels.fits", "$project/noise.fits"

        $lines | Should -HaveCount 3
        $lines | Should -Match '^vx at [\d.]+ Mm: noise 30[.,]0 m/s'
    }
}

from pitchline.cli import main

main()
